struct Point { float re, im; };

// The loop is uniform, since a varying one would blend state that nothing reads once a lane has left.
export void run(uniform int count, uniform const Point points[], uniform int turns[]) {
    foreach (i = 0 ... count) {
        float re = points[i].re, im = points[i].im, x = 0, y = 0;
        int n = 0;
        bool isInside = true;
        for (uniform int turn = 0; turn < 1000; turn++) {
            isInside &= x * x + y * y <= 4;
            if (!any(isInside)) {
                break;
            }

            float next = x * x - y * y + re;
            y = 2 * x * y + im;
            x = next;
            n += isInside ? 1 : 0;
        }
        turns[i] = n;
    }
}
