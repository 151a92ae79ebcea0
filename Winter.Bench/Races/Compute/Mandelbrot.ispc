// The loop is uniform, since a varying one would blend state that nothing reads once a lane has left.
export void run(uniform int width, uniform int height, uniform int counts[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            real cr = (real)x * 0.0078125f - 2.25f, ci = (real)y * 0.0078125f - 1.125f, re = 0, im = 0;
            int n = 0;
            bool isInside = true;
            for (uniform int turn = 0; turn < 256; turn++) {
                isInside &= re * re + im * im <= 4;
                if (!any(isInside)) {
                    break;
                }

                real next = re * re - im * im + cr;
                im = 2 * re * im + ci;
                re = next;
                n += isInside ? 1 : 0;
            }
            counts[y * width + x] = n;
        }
    }
}
