export void run(uniform int count, uniform const float input[], uniform const float coefficients[], uniform int terms,
                uniform float output[]) {
    foreach (i = 0 ... count) {
        float x = input[i], total = 0;
        for (uniform int k = 0; k < terms; k++) {
            total = total * x + coefficients[k];
        }
        output[i] = total;
    }
}
