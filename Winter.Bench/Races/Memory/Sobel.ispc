#define AT(dx, dy) image[(y + dy) * width + x + dx]

export void run(uniform int width, uniform int height, uniform const float image[], uniform float output[]) {
    foreach (x = 0 ... width) {
        output[x] = output[(height - 1) * width + x] = 0;
    }
    for (uniform int y = 1; y < height - 1; y++) {
        output[y * width] = output[y * width + width - 1] = 0;
        foreach (x = 1 ... width - 1) {
            float across = AT(1, -1) + 2 * AT(1, 0) + AT(1, 1) - AT(-1, -1) - 2 * AT(-1, 0) - AT(-1, 1);
            float down = AT(-1, 1) + 2 * AT(0, 1) + AT(1, 1) - AT(-1, -1) - 2 * AT(0, -1) - AT(1, -1);
            output[y * width + x] = sqrt(across * across + down * down);
        }
    }
}
