export void run(uniform int width, uniform int height, uniform int basins[]) {
    for (uniform int y = 0; y < height; y++) {
        foreach (x = 0 ... width) {
            float re = (x - 127.5f) / 64, im = (y - 95.5f) / 64;
            int n = 0;
            for (; n < 64; n++) {
                float squareRe = re * re - im * im, squareIm = re * im + im * re;
                float errorRe = squareRe * re - squareIm * im - 1, errorIm = squareRe * im + squareIm * re;
                if (!(errorRe * errorRe + errorIm * errorIm > 1e-8f)) {
                    break;
                }

                float slopeRe = 3 * squareRe, slopeIm = 3 * squareIm;
                float scale = 1 / (slopeRe * slopeRe + slopeIm * slopeIm);
                re -= (errorRe * slopeRe + errorIm * slopeIm) * scale;
                im -= (errorIm * slopeRe - errorRe * slopeIm) * scale;
            }
            basins[y * width + x] = n * 3 + (re > 0 ? 0 : im > 0 ? 1 : 2);
        }
    }
}
