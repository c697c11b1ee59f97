//! Integers in JSON.

use dedekind::BigInt;
use serde_json::Value;

/// JSON readers round numbers past 2^53, so those are written as strings.
pub fn natural(n: impl Into<BigInt>) -> Value {
    let n = n.into();
    u64::try_from(&n).ok().filter(|&word| word < 1 << 53).map_or_else(|| n.to_string().into(), Value::from)
}
