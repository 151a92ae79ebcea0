static inline uint64 mix(uint64 n) {
    n += 0x9E3779B97F4A7C15ull;
    n = (n ^ (n >> 30)) * 0xBF58476D1CE4E5B9ull;
    n = (n ^ (n >> 27)) * 0x94D049BB133111EBull;
    return n ^ (n >> 31);
}

export void run(uniform int count, uniform const uint64 keys[], uniform uint64 hashes[]) {
    foreach (i = 0 ... count) {
        hashes[i] = mix(mix(mix(mix(keys[i]))));
    }
}
