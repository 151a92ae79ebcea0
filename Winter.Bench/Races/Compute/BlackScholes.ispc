#define RATE 0.02f
#define VOLATILITY 0.3f

static inline float normal(float d) {
    float k = 1 / (1 + 0.2316419f * abs(d));
    float series = k * (0.31938153f + k * (-0.356563782f + k * (1.781477937f + k * (-1.821255978f + k * 1.330274429f))));
    float tail = 0.39894228f * exp(-0.5f * d * d) * series;
    return d > 0 ? 1 - tail : tail;
}

export void run(uniform int count, uniform const float spots[], uniform const float strikes[],
                uniform const float years[], uniform float prices[]) {
    foreach (i = 0 ... count) {
        float spread = VOLATILITY * sqrt(years[i]);
        float d = (log(spots[i] / strikes[i]) + (RATE + 0.5f * VOLATILITY * VOLATILITY) * years[i]) / spread;
        prices[i] = spots[i] * normal(d) - strikes[i] * exp(-RATE * years[i]) * normal(d - spread);
    }
}
