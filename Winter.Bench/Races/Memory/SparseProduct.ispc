export void run(uniform int count, uniform const int rows[], uniform const int starts[], uniform const int columns[],
                uniform const float values[], uniform const float xs[], uniform float output[]) {
    foreach (i = 0 ... count) {
        int end = starts[rows[i] + 1];
        float total = 0;
        for (int k = starts[rows[i]]; k < end; k++) {
            total += values[k] * xs[columns[k]];
        }
        output[i] = total;
    }
}
