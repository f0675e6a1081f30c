//! The pictures, read back as a viewer would read them.

use crate::common::{TestDirectory, repository_path};
use crate::{Element, SPECIAL_IDS, create_directory_with, create_path_game, texts};
use bnpg::{Game, Network};
use std::process::Command;

fn draw_svg(directory: &TestDirectory, options: &str) -> Element {
    Element::parse(&directory.run(&format!("draw game.json {options}")).ok().stdout)
}

fn players(picture: &Element) -> &[Element] {
    &picture.with("id", "players")[0].children
}

fn words(picture: &Element) -> String {
    texts(&picture.all("text")).join("|")
}

#[test]
fn investors_are_filled_payoffs_coloured_and_switchers_framed() {
    let picture = draw_svg(&create_path_game(&["a", "b", "c"]), "--investors a");
    let look = |player: &Element| {
        let circle = &player.all("circle")[0].attributes;
        let frames = player.all("rect").len();
        format!("{} {} {frames} {}", circle["fill"], circle["stroke"], player.all("title")[0].text)
    };
    assert_eq!(
        players(&picture).iter().map(look).collect::<Vec<_>>(),
        [
            "#2a788e #2a788e 0 a: invests, earns 0.5",
            "#ffffff #7ad151 0 b: abstains, earns 1",
            "#ffffff #440154 1 c: abstains, earns 0, would gain 0.5 by switching",
        ]
    );
    assert_eq!(words(picture.with("id", "legend")[0]), "invests|abstains|would switch|payoff 0|1");
}

#[test]
fn an_arrow_points_at_the_player_for_whom_the_investment_counts() {
    let network = Network::directed(["a", "b", "c"], [(0, 1), (2, 1), (1, 2)]).unwrap();
    let directory = create_directory_with(
        &Game::uniform(network, "best-shot".parse().unwrap(), 1.into()).unwrap(),
    );
    let picture = draw_svg(&directory, "--investors a");
    let pointed_at = |arrow: &Element| {
        let (x, y) = arrow.attributes["d"][1..].split('L').next().unwrap().split_once(' ').unwrap();
        let distance = |player: &Element| {
            let offset =
                |key, tip: &str| player.all("circle")[0].number(key) - tip.parse::<f64>().unwrap();
            offset("cx", x).hypot(offset("cy", y)) as u32
        };
        (0..3).min_by_key(|&player| distance(&players(&picture)[player])).unwrap()
    };
    let arrows = &picture.with("id", "arrows")[0].children;
    assert_eq!(arrows.iter().map(pointed_at).collect::<Vec<_>>(), [1, 2, 1]);
    let dot = directory.run("draw game.json --format dot").ok().stdout;
    assert!(
        dot.starts_with("digraph") && dot.ends_with("n0 -> n1;\n  n1 -> n2;\n  n2 -> n1;\n}\n")
    );
}

#[test]
fn a_question_is_solved_and_named_and_the_default_is_an_equilibrium() {
    let directory = create_path_game(&["a", "b", "c"]);
    for (options, heading, fact) in [
        ("", "An equilibrium|", "nobody would switch"),
        ("--problem usw", "Greatest sum of payoffs|", "sum of payoffs 2.5"),
        ("--problem usw --among psne --worst", "Worst equilibrium by sum", "2 investors"),
        ("--invest a,b", "No equilibrium (some actions fixed)|", "2 edges|"),
    ] {
        let words = words(&draw_svg(&directory, options));
        assert!(words.starts_with(heading) && words.contains(fact), "{words}");
    }
    directory.run("draw game.json --investors a --problem usw").assert_rejected(&["keep one"]);
}

#[test]
fn marginals_colour_each_player_by_its_share() {
    let directory = create_path_game(&["a", "b", "c", "d"]);
    let picture = draw_svg(&directory, "--marginals --invest a");
    let look = |player: &Element| {
        let (fill, frames) =
            (&player.all("circle")[0].attributes["fill"], player.all("rect").len());
        format!("{fill} {frames} {}", player.all("title")[0].text)
    };
    assert_eq!(
        players(&picture)[..3].iter().map(look).collect::<Vec<_>>(),
        [
            "#0b2e5c 1 a: invests in 2 of 2 equilibria (100.0%)",
            "#ffffff 0 b: invests in 0 of 2 equilibria (0.0%)",
            "#62a0d4 0 c: invests in 1 of 2 equilibria (50.0%)",
        ]
    );
    assert!(words(&draw_svg(&directory, "--marginals --invest a,b")).starts_with("No equilibrium"));
    let stopped = directory.run("draw game.json --marginals --time-limit 0").assert_exit_code(3);
    assert!(words(&Element::parse(&stopped.stdout)).starts_with("Stopped early"));
    directory.run("draw game.json --marginals --problem usw").assert_rejected(&["--marginals"]);
}

/// The hub of a star with legs of two invests in 1 of 32 equilibria.
#[test]
fn a_small_share_is_pale() {
    let legs = String::from_iter((0..5).map(|leg| format!("hub a{leg}\na{leg} b{leg}\n")));
    let line = "draw - --benefit best-shot --cost 0.5 --marginals";
    let picture = Element::parse(&TestDirectory::new().pipe(legs, line).ok().stdout);
    let hub = &players(&picture)[0];
    assert!(hub.all("title")[0].text.contains("1 of 32"));
    let fill = &hub.all("circle")[0].attributes["fill"];
    let red = u8::from_str_radix(&fill[1..3], 16).unwrap();
    assert!((225..255).contains(&red) && !words(&picture).contains("|invests|"), "{fill}");
}

/// Where the players of a picture are, as the ranks of their x and y on the page.
fn rank_positions(svg: &str) -> Vec<[usize; 2]> {
    let centre = |element: &Element| ["cx", "cy"].map(|axis| element.all("circle")[0].number(axis));
    let centres = Vec::from_iter(players(&Element::parse(svg)).iter().map(centre));
    let rank = |own: &[f64; 2], axis: usize| {
        centres.iter().filter(|centre| centre[axis] < own[axis]).count()
    };
    centres.iter().map(|own| [rank(own, 0), rank(own, 1)]).collect()
}

#[test]
fn positions_come_from_the_attributes_of_any_format_or_from_a_table() {
    let points = [("a", 5, 1), ("b", -2, 3), ("c", 0, 9)];
    let each = |node: &dyn Fn(&str, i32, i32) -> String| {
        points.map(|point| node(point.0, point.1, point.2))
    };
    let gml = each(&|id, x, y| format!("node [ id \"{id}\" graphics [ x {x} y {y} ] ]")).concat();
    let json = each(&|id, x, y| format!(r#"{{"id": "{id}", "x": {x}, "y": {y}}}"#)).join(",");
    let gexf =
        each(&|id, x, y| format!(r#"<node id="{id}"><viz:position x="{x}" y="{y}"/></node>"#));
    let graphml = each(&|id, x, y| {
        format!(r#"<node id="{id}"><data key="0">{x}</data><data key="1">{y}</data></node>"#)
    });
    let keys = r#"<key id="0" for="node" attr.name="x"/><key id="1" for="node" attr.name="y"/>"#;
    let directory = TestDirectory::new();
    for (name, text) in [
        ("a.gml", format!("graph [ {gml} ]")),
        ("a.json", format!(r#"{{"nodes": [{json}], "links": []}}"#)),
        ("a.gexf", format!("<gexf><graph><nodes>{}</nodes></graph></gexf>", gexf.concat())),
        ("a.graphml", format!("<graphml>{keys}<graph>{}</graph></graphml>", graphml.concat())),
        ("a.net", "*Vertices 3\n1 a 5 -1\n2 b -2 -3\n3 c 0 -9\n*Edges\n1 2\n".into()),
    ] {
        let run = directory.write(name, text).run(&format!("draw {name} --positions x,y")).ok();
        assert_eq!(rank_positions(&run.stdout), [[2, 2], [0, 1], [1, 0]], "{name}");
    }
    directory.run("draw a.gml --positions lon,lat").assert_rejected(&[
        "a.gml",
        "lon",
        "--position-table",
    ]);
    let by_table = |rows: &str| {
        directory.write("at.csv", format!("id,lat,lon\n{rows}"));
        directory.pipe("a b\nb c\n", "draw - --position-table at.csv --positions lon,lat")
    };
    let placed = by_table("c,9,0\nother,0,0\nb,3,-2\na,1,5\n").ok();
    assert_eq!(rank_positions(&placed.stdout), [[2, 2], [0, 1], [1, 0]]);
    by_table("a,1,5\nb,3,-2\n").assert_rejected(&["at.csv", "\"c\"", "add a row"]);
    by_table("a,1,5\nb,north,-2\nc,9,0\n").assert_rejected(&["at.csv", "line 3", "north"]);
}

#[test]
fn a_search_interrupted_is_not_drawn_as_proved() {
    let directory = TestDirectory::new();
    directory.run("generate regular 24 --degree 12 --payoffs rugged -o game.json").ok();
    let run = directory.run("draw game.json --problem usw --time-limit 0").assert_exit_code(3);
    assert!(words(&Element::parse(&run.stdout)).to_lowercase().contains("stopped early"));
}

#[test]
fn a_network_without_payoffs_is_drawn_bare() {
    let directory = TestDirectory::new();
    let picture = Element::parse(&directory.pipe("ann bob\nbob eve\n", "draw -").ok().stdout);
    assert_eq!(players(&picture).len(), 3);
    assert!(picture.with("id", "legend").is_empty());
    directory.pipe("ann bob\nbob eve\n", "draw - --problem usw").assert_rejected(&["--benefit"]);
}

#[test]
fn no_player_hides_another_or_leaves_the_page() {
    let directory = TestDirectory::new();
    let kinds = "path 0,path 1,path 2,star 300,clique 60,grid 9 9,barabasi-albert 1000,\
                 erdos-renyi 1000 --probability 0.001";
    for kind in kinds.split(',') {
        directory.run(&format!("generate {kind} -o game.json")).ok();
        let picture = draw_svg(&directory, "--investors=");
        let page = ["width", "height"].map(|side| picture.all("svg")[0].number(side));
        let disc = |player: &Element| {
            let [x, y, r, ring] =
                ["cx", "cy", "r", "stroke-width"].map(|key| player.all("circle")[0].number(key));
            (x, y, r + ring / 2.0)
        };
        let discs: Vec<_> = players(&picture).iter().map(disc).collect();
        assert_eq!(discs.len(), bnpg::read::game(directory.path("game.json")).unwrap().players());
        for (index, &(x, y, r)) in discs.iter().enumerate() {
            assert!(
                r >= 2.0 && (r..page[0] - r).contains(&x) && (r..page[1] - r).contains(&y),
                "{kind}"
            );
            assert!(
                discs[..index].iter().all(|&(u, v, _)| (x - u).hypot(y - v) >= 2.0 * r),
                "{kind}"
            );
        }
    }
}

#[test]
fn a_network_too_large_for_svg_is_sent_to_the_other_formats() {
    let directory = TestDirectory::new();
    directory.run("generate path 20001 -o game.json").ok();
    directory.run("draw game.json").assert_rejected(&["20000", "--format dot"]);
    directory.run("draw game.json --investors 0 -o game.gv").ok();
    assert_eq!(directory.read("game.gv").matches(" -- ").count(), 20_000);
}

fn shown(name: &str) -> String {
    name.replace('\n', r"\n")
}

#[test]
fn names_stay_text_in_svg() {
    let picture = draw_svg(&create_path_game(&SPECIAL_IDS), "--investors 7");
    assert_eq!(players(&picture).len(), SPECIAL_IDS.len());
    for (player, name) in players(&picture).iter().zip(SPECIAL_IDS) {
        assert!(player.all("title")[0].text.starts_with(&format!("{}: ", shown(name))));
    }
    assert!(picture.all("script").is_empty());
    assert!(words(&picture).contains("R&D &amp; ]]>"));
}

#[test]
fn names_stay_inside_their_quotes_in_dot() {
    let dot =
        create_path_game(&SPECIAL_IDS).run("draw game.json --investors 7 --format dot").ok().stdout;
    for label in
        [r#""a\" onload=\"x""#, r#""R&amp;D &amp;amp; ]]>""#, r#""back\\""#, r#""two\\nlines""#]
    {
        assert!(dot.contains(&format!("[label={label}, ")), "{label} in {dot}");
    }
}

#[test]
fn graphviz_draws_the_names_as_they_are() {
    if !crate::support::is_installed(&["dot", "-V"]) {
        return;
    }
    let (directory, names) = (create_path_game(&SPECIAL_IDS[1..7]), &SPECIAL_IDS[1..7]);
    directory.run("draw game.json -o game.dot").ok();
    let output = Command::new("dot").arg("-Tsvg").arg(directory.path("game.dot")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    let picture = Element::parse(&String::from_utf8(output.stdout).unwrap());
    assert_eq!(picture.with("class", "edge").len(), names.len() - 1);
    for name in names {
        assert!(texts(&picture.all("text")).contains(&&*shown(name)), "{name}");
        let tooltip = format!("{}: ", shown(name));
        assert!(
            picture.all("a").iter().any(|a| a.attributes["xlink:title"].starts_with(&tooltip)),
            "{name}"
        );
    }
}

/// This also pins the layout, which must be the same on every platform.
#[test]
fn the_picture_in_the_readme_is_what_draw_writes() {
    let run = TestDirectory::new()
        .run_with("draw --investors 1,7,26,34", &[&repository_path("instances/karate.json")]);
    assert_eq!(
        run.ok().stdout,
        std::fs::read_to_string(repository_path("docs/karate.svg")).unwrap()
    );
}

#[test]
fn edges_are_drawn_by_width_and_sign() {
    let edges = [(0, 1, 1.into()), (1, 2, 4.into()), (2, 3, (-2).into())];
    let network = Network::weighted(["a", "b", "c", "d"], edges).unwrap();
    let directory = create_directory_with(
        &Game::uniform(network, "threshold:k=1".parse().unwrap(), 2.into()).unwrap(),
    );
    let picture = draw_svg(&directory, "");
    let [light, heavy, negative] = &picture.with("id", "edges")[0].children[..] else { panic!() };
    assert!(
        [light, negative, heavy]
            .map(|element| element.number("stroke-width"))
            .is_sorted_by(|a, b| a < b)
    );
    assert_eq!(picture.with("stroke-dasharray", "5 3")[0].attributes, negative.attributes);
    assert!(words(&picture).contains("from -2 to 4; a negative one is red and dashed"));
    let dot = directory.run("draw game.json --format dot").ok().stdout;
    assert!(dot.contains(r#"n2 -- n3 [penwidth=2.65, tooltip="-2", style=dashed"#), "{dot}");
}
