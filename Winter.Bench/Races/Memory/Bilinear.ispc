static inline float lerp(float a, float b, float t) { return a + t * (b - a); }

export void run(uniform int width, uniform int height, uniform const float image[], uniform int pitch,
                uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float u = 0.8f * x - 0.6f * y + 160, v = 0.6f * x + 0.8f * y + 10;
            float left = floor(u), top = floor(v);
            int corner = (int)top * pitch + (int)left;
            float upper = lerp(image[corner], image[corner + 1], u - left);
            float lower = lerp(image[corner + pitch], image[corner + pitch + 1], u - left);
            output[y * width + x] = lerp(upper, lower, v - top);
        }
    }
}
