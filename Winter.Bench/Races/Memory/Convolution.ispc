export void run(uniform int width, uniform int height, uniform const float image[], uniform int pitch,
                uniform const float weights[], uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float total = 0;
            for (uniform int j = 0; j < 5; j++) {
                for (uniform int i = 0; i < 5; i++) {
                    total += weights[j * 5 + i] * image[(y + j) * pitch + x + i];
                }
            }
            output[y * width + x] = total;
        }
    }
}
