#define STEPS 64

export void run(uniform int count, uniform const float spots[], uniform const float strikes[],
                uniform const float years[], uniform float prices[]) {
    foreach (i = 0 ... count) {
        float dt = years[i] / STEPS;
        float move = 0.3f * sqrt(dt);
        float up = exp(move), down = exp(-move), growth = exp(0.02f * dt);
        float p = (growth - down) / (up - down);
        float high = p / growth, low = (1 - p) / growth;
        float spot = spots[i], strike = strikes[i], values[STEPS + 1];
        for (uniform int k = 0; k <= STEPS; k++) {
            values[k] = max(strike - spot * exp(move * (2 * k - STEPS)), 0.0f);
        }
        for (uniform int level = STEPS; level > 0; level--) {
            for (uniform int k = 0; k < level; k++) {
                values[k] = low * values[k] + high * values[k + 1];
            }
        }
        prices[i] = values[0];
    }
}
