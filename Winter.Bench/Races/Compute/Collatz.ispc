export void run(uniform int count, uniform const int starts[], uniform int output[]) {
    foreach (i = 0 ... count) {
        uint64 n = starts[i];
        int steps = 0;
        for (; n != 1; steps++) {
            n = select((n & 1) == 0, n >> 1, 3 * n + 1);
        }
        output[i] = steps;
    }
}
