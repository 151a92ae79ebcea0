struct Sphere { float x, y, z, radius; };

export void run(uniform int width, uniform int height, uniform const Sphere spheres[], uniform int count,
                uniform float depths[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float u = (x - 96.0f) / 128, v = (64.0f - y) / 128;
            float k = 1 / sqrt(u * u + v * v + 1);
            float dx = u * k, dy = v * k, best = 100;
            for (uniform int i = 0; i < count; i++) {
                uniform Sphere s = spheres[i];
                float along = s.x * dx + s.y * dy + s.z * k;
                float inside = along * along - (s.x * s.x + s.y * s.y + s.z * s.z - s.radius * s.radius);
                if (inside > 0) {
                    best = min(along - sqrt(inside), best);
                }
            }
            depths[y * width + x] = best;
        }
    }
}
