#define NEXT(left, x, right) output[y * width + x] = \
    ((above[left] + above[x] + above[right] + here[left] + here[right] + below[left] + below[x] + below[right]) \
        | here[x]) == 3 ? 1 : 0

// The two edges are done apart, since a wrapped index would make every load a gather.
export void run(uniform int width, uniform int height, uniform const int cells[], uniform int output[]) {
    for (uniform int y = 0; y < height; y++) {
        uniform const int *uniform above = cells + (y + height - 1) % height * width;
        uniform const int *uniform here = cells + y * width;
        uniform const int *uniform below = cells + (y + 1) % height * width;
        NEXT(width - 1, 0, 1);
        foreach (x = 1 ... width - 1) {
            NEXT(x - 1, x, x + 1);
        }
        NEXT(width - 2, width - 1, 0);
    }
}
