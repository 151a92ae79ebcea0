// A frame is read as one word, since ISPC would gather each field of a struct.
export void run(uniform int count, uniform const int frames[], uniform int gain, uniform int16 output[]) {
    foreach (i = 0 ... count) {
        int left = (frames[i] << 16) >> 16, right = frames[i] >> 16;
        output[i] = (int16)clamp(((left + right) * gain) >> 8, -(uniform int)32768, (uniform int)32767);
    }
}
