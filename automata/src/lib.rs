//! Alternating looping tree automata and the safety games that decide their emptiness.
