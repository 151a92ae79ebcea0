static inline float length(float x, float y, float z) { return sqrt(x * x + y * y + z * z); }

static inline float box(float x, float y, float z, uniform float size) {
    return length(max(abs(x) - size, 0.0f), max(abs(y) - size, 0.0f), max(abs(z) - size, 0.0f));
}

static inline float torus(float x, float y, float z, uniform float ring, uniform float tube) {
    float r = sqrt(x * x + z * z) - ring;
    return sqrt(r * r + y * y) - tube;
}

static inline float scene(float x, float y, float z) {
    return min(min(y + 1, length(x + 1.8f, y, z - 5) - 1),
               min(box(x - 1.8f, y + 0.3f, z - 5, 0.6f) - 0.1f, torus(x, y + 0.6f, z - 3.5f, 0.7f, 0.25f)));
}

export void run(uniform int width, uniform int height, uniform float depths[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float u = (x - 96.0f) / 128, v = (64.0f - y) / 128;
            float k = 1 / length(u, v, 1), travelled = 0;
            for (uniform int i = 0; i < 96; i++) {
                float distance = scene(u * k * travelled, v * k * travelled, k * travelled);
                if (distance < 0.001f | travelled > 40) {
                    break;
                }
                travelled += distance;
            }
            depths[y * width + x] = travelled;
        }
    }
}
