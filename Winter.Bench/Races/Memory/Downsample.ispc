// Loads two vectors and parts their even and odd lanes, since a strided index would be a gather.
static inline void pairs(uniform const float from[], float &even, float &odd) {
    float first = from[programIndex], second = from[programCount + programIndex];
    even = shuffle(first, second, 2 * programIndex);
    odd = shuffle(first, second, 2 * programIndex + 1);
}

// The width is a multiple of the number of lanes.
export void run(uniform int width, uniform int height, uniform const float image[], uniform int pitch,
                uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        for (uniform int x = 0; x < width; x += programCount) {
            float a, b, c, d;
            pairs(image + 2 * y * pitch + 2 * x, a, b);
            pairs(image + (2 * y + 1) * pitch + 2 * x, c, d);
            output[y * width + x + programIndex] = (a + b + c + d) * 0.25f;
        }
    }
}
