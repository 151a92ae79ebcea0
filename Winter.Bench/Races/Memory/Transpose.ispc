export void run(uniform int width, uniform int height, uniform const float matrix[], uniform int side,
                uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            output[y * width + x] = matrix[x * side + y];
        }
    }
}
