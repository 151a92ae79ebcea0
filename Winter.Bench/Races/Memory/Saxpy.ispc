export void run(uniform int count, uniform const float x[], uniform const float y[], uniform float a,
                uniform float output[]) {
    foreach (i = 0 ... count) {
        output[i] = a * x[i] + y[i];
    }
}
