#define BLUR(from, to, column) \
    foreach (x = from ... to) { \
        int total = 0; \
        for (uniform int dx = -radius; dx <= radius; dx++) { \
            total += row[column]; \
        } \
        output[y * width + x] = (uint8)(int)(total * share); \
    }

// The two edges are done apart, since a clamped index would make every load a gather.
export void run(uniform int width, uniform int height, uniform const uint8 image[], uniform int radius,
                uniform uint8 output[]) {
    uniform float share = 1.0f / (2 * radius + 1);
    uniform int first = 0;
    for (uniform int y = 0; y < height; y++) {
        uniform const uint8 *uniform row = image + y * width;
        BLUR(0, radius, max(x + dx, first))
        BLUR(radius, width - radius, x + dx)
        BLUR(width - radius, width, min(x + dx, width - 1))
    }
}
