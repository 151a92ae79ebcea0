#define DIFFUSE(left, x, right) \
    output[y * width + x] = here[x] + 0.2f * (here[left] + here[right] + above[x] + below[x] - 4 * here[x])

// The two edges are done apart, since a clamped index would make every load a gather.
export void run(uniform int width, uniform int height, uniform const float heat[], uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        uniform const float *uniform above = heat + (y > 0 ? y - 1 : 0) * width;
        uniform const float *uniform here = heat + y * width;
        uniform const float *uniform below = heat + min(y + 1, height - 1) * width;
        DIFFUSE(0, 0, 1);
        foreach (x = 1 ... width - 1) {
            DIFFUSE(x - 1, x, x + 1);
        }
        DIFFUSE(width - 2, width - 1, width - 1);
    }
}
