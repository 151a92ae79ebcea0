// A pixel is read as one word, since ISPC would gather each field of a struct.
export void run(uniform int count, uniform const uint32 input[], uniform uint32 output[]) {
    foreach (i = 0 ... count) {
        uint32 p = input[i];
        uint32 r = p & 255, g = (p >> 8) & 255, b = (p >> 16) & 255;
        uint32 grey = (77 * r + 150 * g + 29 * b) >> 8;
        output[i] = ((r + grey) >> 1) | ((g + grey) >> 1) << 8 | ((b + grey) >> 1) << 16 | (p & 0xFF000000u);
    }
}
