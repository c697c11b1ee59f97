//! Tests of the product as a user meets it. `tests/run.sh` installs what they need.

mod bad_input;
mod both_backends;
mod classes;
mod common;
mod conditions;
mod degenerate;
mod device_faults;
mod fields_against_pari;
mod galois;
mod known_tables;
mod language;
mod large_primes;
mod layout;
mod long_runs;
mod manual;
mod members;
mod planted_hits;
mod ranges;
mod reading;
mod result_files;
mod resuming;
mod routes;
mod search_against_pari;
mod shapes;
mod shards;
mod textbook_examples;
