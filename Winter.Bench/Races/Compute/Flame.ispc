static const uniform int SIZE = 256;

static inline uint32 mix(uint32 n) {
    n = (n ^ (n >> 16)) * 0x7FEB352Du;
    n = (n ^ (n >> 15)) * 0x846CA68Bu;
    return n ^ (n >> 16);
}

export void run(uniform int orbits, uniform int steps, uniform int64 bins[]) {
    memset(bins, 0, SIZE * SIZE * sizeof(uniform int64));
    foreach (orbit = 0 ... orbits) {
        float x = 0.1f, y = 0.1f;
        for (uniform int step = 0; step < steps; step++) {
            int choice = mix((orbit << 16) + step) >> 24;
            if (choice < 100) {
                float u = 1.2f * x - 0.6f * y + 0.3f, v = 0.6f * x + 1.2f * y;
                x = sin(u);
                y = sin(v);
            } else if (choice < 170) {
                float u = 0.5f * x + 0.9f, v = 0.5f * y - 0.4f;
                float k = 1 / (u * u + v * v + 0.001f);
                x = u * k;
                y = v * k;
            } else {
                float u = 0.6f * x + 0.2f * y - 0.5f, v = -0.2f * x + 0.6f * y + 0.2f, s, c;
                sincos(u * u + v * v, &s, &c);
                x = u * s - v * c;
                y = u * c + v * s;
            }

            int bin = (int)(y * 64 + 128) * SIZE + (int)(x * 64 + 128);
            if (abs(x) < 1.99f & abs(y) < 1.99f) {
                foreach_active (lane) {
                    bins[extract(bin, lane)]++;
                }
            }
        }
    }
}
