// A block divides the line, so none wraps round, and its samples are independent.
export void run(uniform int length, uniform int block, uniform const float input[], uniform float line[],
                uniform float level, uniform float output[]) {
    for (uniform int start = 0; start < length; start += block) {
        foreach (i = start ... start + block) {
            output[i] = input[i] + level * line[i];
            line[i] = input[i];
        }
    }
}
