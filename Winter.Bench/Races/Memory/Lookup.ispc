export void run(uniform int count, uniform const uint8 input[], uniform const uint8 table[], uniform uint8 output[]) {
    foreach (i = 0 ... count) {
        output[i] = table[input[i]];
    }
}
