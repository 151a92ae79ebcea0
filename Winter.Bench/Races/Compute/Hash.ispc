static inline uint32 mix(uint32 n) {
    n = (n ^ (n >> 16)) * 0x7FEB352Du;
    n = (n ^ (n >> 15)) * 0x846CA68Bu;
    return n ^ (n >> 16);
}

export void run(uniform int count, uniform const uint32 keys[], uniform uint32 buckets[]) {
    foreach (i = 0 ... count) {
        buckets[i] = mix(mix(keys[i]) + 0x9E3779B9u) % 1000003u;
    }
}
