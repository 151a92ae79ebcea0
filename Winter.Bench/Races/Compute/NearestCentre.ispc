struct Point { float x, y; };

export void run(uniform int count, uniform const int chosen[], uniform const Point points[],
                uniform const Point centres[], uniform int clusters, uniform int output[]) {
    foreach (i = 0 ... count) {
        Point point = points[chosen[i]];
        int best = 0;
        float least = 1e9f;
        for (uniform int k = 0; k < clusters; k++) {
            float dx = centres[k].x - point.x, dy = centres[k].y - point.y;
            float square = dx * dx + dy * dy;
            best = select(square < least, k, best);
            least = min(square, least);
        }
        output[i] = best;
    }
}
