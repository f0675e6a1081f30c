//! Classifies columns by their header names.

/// Names of the two endpoints in any position, the most specific first.
const ENDS: &str = "source/target src/dst src/tgt from/to ego/alter sender/receiver";
/// Names of the ends, unless the first two columns are a pair like `id1,id2`.
const WEAK_ENDS: &str = "source/destination src/dest origin/destination origin/dest \
                         sender/recipient caller/callee";
/// Names that mean the ends only as the first two columns.
const FIRST_ENDS: &str = "start/end tail/head head/tail";
/// The endpoint names that may also denote a time interval.
const SPANS: &str = "from/to start/end";
/// Stems of headers such as `node1,node2` or `gene_a,gene_b`.
pub const PLAYERS: &str = "node id vertex v x var col column user player person name actor author \
                           character gene protein numeric ego respondent";
/// Stems of headers such as `ego,friend1,friend2`.
pub const NOMINEES: &str = "friend alter nominee nomination nom contact neighbour neighbor peer \
                            partner choice target advisor";
/// The second kind of player in a two-mode network.
pub const ITEMS: &str = "item movie film product book song artist event group club paper project \
                          board company crime page";
/// Names of grouping columns. Ids often restart in each group.
pub const GROUPS: &str = "village school class classroom group team community site cohort";
/// Names of weights, other than those that contain "weight" or "strength".
const WEIGHTS: &str = "w wt value values count frequency freq score rating amount intensity";
/// Names that mean a weight only above two values, and otherwise may number the edges.
pub const INDICATORS: &str = "tie link edge";
/// Names of signs.
const SIGNS: &str = "sign signs polarity valence";
/// Labels of the margins of a table.
pub const TOTALS: &str =
    "total totals grandtotal subtotal rowtotal columntotal sum rowsum colsum all";
/// Names of row numbers, other than those that end in "index".
const INDEXES: &str = "key idx row no";
/// Names of times and coordinates, which are neither players nor weights.
const METADATA: &str = "t ts date datetime timestamp year month day wave layer onset terminus lat \
                        lon latitude longitude rssi";
/// Names of other quantities of an edge or a player.
const QUANTITIES: &str = "duration age distance length capacity probability degree size cost costs \
                          benefit benefits price threshold";

/// Whether `name` is one for the weight of an edge.
pub fn is_weight(name: &str) -> bool {
    let name = normalize_name(name);
    name.contains("weight")
        || name.contains("strength")
        || WEIGHTS.split(' ').any(|word| word == name)
}

/// Whether `name` ends in a word for a sign, as `edge_sign` does and `design` does not.
pub fn is_sign(name: &str) -> bool {
    name.rsplit([' ', '_', '.']).next().is_some_and(|word| matches_any(word, SIGNS))
}

/// Whether `name` is one for a row number, as pandas' `reset_index` gives to any unnamed index.
pub fn is_row_number(name: &str) -> bool {
    matches_any(name, INDEXES) || normalize_name(name).ends_with("index")
}

/// Whether `name` is one for a row number, a time or a coordinate.
pub fn is_metadata(name: &str) -> bool {
    is_row_number(name) || is_time_or_position(name)
}

fn is_time_or_position(name: &str) -> bool {
    matches_any(name, METADATA) || normalize_name(name).ends_with("time")
}

/// Whether `name` is one for a weight, a sign, a time or another quantity. An index is none, as it
/// may number players.
pub fn is_quantity(name: &str) -> bool {
    is_weight(name) || is_sign(name) || is_time_or_position(name) || matches_any(name, QUANTITIES)
}

/// Whether `name` ends in the word "id", as `dyad_id` and `EdgeID` do and `paid` does not.
pub fn is_id(name: &str) -> bool {
    ["_id", " id", ".id", "Id", "ID"].iter().any(|end| name.ends_with(end))
}

/// Whether `name` is one for values that are no players.
pub fn is_measure(name: &str) -> bool {
    is_metadata(name)
        || is_weight(name)
        || is_sign(name)
        || [INDICATORS, "duration age"].iter().any(|words| matches_any(name, words))
}

/// The letters and digits of a column's name, in lower case.
pub fn normalize_name(name: &str) -> String {
    let letters = name.chars().take(100).filter(|letter| letter.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The normalised `name` without its series index: `friend2`, `friend_b` or `2nd friend`.
pub fn stem(name: &str) -> String {
    const GAPS: [char; 3] = [' ', '_', '.'];
    let is_letter = |word: &str| matches!(word.as_bytes(), [b'a'..=b'h' | b'A'..=b'H']);
    let is_ordinal = |word: &str| {
        word.starts_with(char::is_numeric)
            && ["st", "nd", "rd", "th"].contains(&word.trim_start_matches(char::is_numeric))
    };
    let name =
        name.rsplit_once(GAPS).filter(|parts| is_letter(parts.1)).map_or(name, |parts| parts.0);
    let name =
        name.split_once(GAPS).filter(|parts| is_ordinal(parts.0)).map_or(name, |parts| parts.1);
    normalize_name(name).trim_end_matches(char::is_numeric).into()
}

/// Whether `name`, numbered or followed by "id" or not, is one of the `words`.
pub fn matches_any(name: &str, words: &str) -> bool {
    let stem = stem(name);
    let stem = stem.strip_suffix("id").filter(|stem| !stem.is_empty()).unwrap_or(&stem);
    words.split(' ').any(|word| word == stem)
}

/// pandas and R write row numbers under an empty name, which pandas reads back as "Unnamed: 0".
pub fn is_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ") || name == "...1"
}

/// The stem of two names like `hh1,hh2`, `gene_a,gene_b` or `i,j`.
pub fn find_pair_stem(first: &str, second: &str) -> Option<String> {
    // pandas numbers the columns that have no names.
    let (first, second) =
        (Some(normalize_name(first)).filter(|name| name != "1")?, normalize_name(second));
    [('1', '2'), ('a', 'b'), ('i', 'j'), ('u', 'v')].into_iter().find_map(|(one, two)| {
        first
            .strip_suffix(one)
            .filter(|&stem| second.strip_suffix(two) == Some(stem))
            .map(Into::into)
    })
}

/// The part of a name like `FromNodeId` that distinguishes the endpoints.
fn strip_id_words(name: &str) -> String {
    ["node", "id", "name"].iter().fold(normalize_name(name), |name, word| name.replace(word, ""))
}

/// Whether two names, like `from,to`, may bound a span of time.
pub fn is_span(first: &str, second: &str) -> bool {
    SPANS
        .split(' ')
        .any(|pair| pair == format!("{}/{}", strip_id_words(first), strip_id_words(second)))
}

/// Whether two names, like `tail,head` or `id1,id2`, can only denote players.
pub fn are_players(first: &str, second: &str) -> bool {
    let both = format!("{}/{}", strip_id_words(first), strip_id_words(second));
    [ENDS, WEAK_ENDS, FIRST_ENDS].iter().flat_map(|pairs| pairs.split(' ')).any(|pair| pair == both)
        && !is_span(first, second)
        || find_pair_stem(first, second)
            .is_some_and(|stem| stem.is_empty() || matches_any(&stem, PLAYERS))
}

/// Whether two words, like `target,weight`, name one end of an edge and a quantity, in any order.
pub fn are_end_and_quantity(first: &str, second: &str) -> bool {
    let is_word = |name: &str| name.len() > 1 && !name.contains(char::is_numeric);
    let is_end = |name: &str| {
        matches_any(name, PLAYERS) || ENDS.split([' ', '/']).any(|end| end == strip_id_words(name))
    };
    is_word(first)
        && is_word(second)
        && (is_end(first) && is_quantity(second) || is_quantity(first) && is_end(second))
}

/// The columns that `cells` name as the ends of an edge.
pub fn find_end_columns<'a>(cells: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let names: Vec<_> = cells.take(100).map(strip_id_words).collect();
    let find = |name: &str| names.iter().position(|other| other == name);
    let both = |pair: &str| pair.split_once('/').and_then(|(a, b)| Some([find(a)?, find(b)?]));
    let first = || FIRST_ENDS.split(' ').filter_map(both).find(|&ends| ends == [0, 1]);
    // In "ego,alter,alter2" there are more than two ends.
    let is_alone = |&[_, to]: &[usize; 2]| !names.contains(&format!("{}2", names[to]));
    let has_pair = matches!(&names[..], [one, two, ..] if find_pair_stem(one, two).is_some());
    let weak = || WEAK_ENDS.split(' ').find_map(both).filter(|_| !has_pair);
    ENDS.split(' ').find_map(both).or_else(weak).or_else(first).filter(is_alone)
}

/// The column of the `header` that a user means by `name`.
pub fn find<'a>(name: &str, mut header: impl Iterator<Item = &'a str> + Clone) -> Option<usize> {
    let name = super::words::normalize_unicode(name);
    let exactly = header.clone().position(|cell| cell == name);
    exactly.or_else(|| header.position(|cell| normalize_name(cell) == normalize_name(&name)))
}
