static inline int hash(uniform const int table[], int i, uniform int j) { return table[(table[i & 255] + j) & 255]; }
static inline float fade(float t) { return t * t * t * (t * (t * 6 - 15) + 10); }
static inline float lerp(float a, float b, float t) { return a + t * (b - a); }
static inline float slope(int h, float x, float y) { return ((h & 1) == 0 ? x : -x) + ((h & 2) == 0 ? y : -y); }

static inline float noise(uniform const int table[], float x, uniform float y) {
    int i = (int)floor(x);
    uniform int j = (int)floor(y);
    float u = x - floor(x), v = y - floor(y);
    float below = lerp(slope(hash(table, i, j), u, v), slope(hash(table, i + 1, j), u - 1, v), fade(u));
    float above = lerp(slope(hash(table, i, j + 1), u, v - 1), slope(hash(table, i + 1, j + 1), u - 1, v - 1), fade(u));
    return lerp(below, above, fade(v));
}

export void run(uniform int width, uniform int height, uniform const int table[], uniform float output[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float total = 0;
            uniform float amplitude = 0.5f, frequency = 0.02f;
            for (uniform int octave = 0; octave < 6; octave++) {
                total += amplitude * noise(table, x * frequency, y * frequency);
                amplitude *= 0.5f;
                frequency *= 2;
            }
            output[y * width + x] = total;
        }
    }
}
