export void run(uniform int width, uniform int height, uniform const float a[], uniform const float b[],
                uniform int side, uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float total = 0;
            for (uniform int k = 0; k < side; k++) {
                total += a[y * side + k] * b[k * side + x];
            }
            output[y * width + x] = total;
        }
    }
}
