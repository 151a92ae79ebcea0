export void run(uniform int count, uniform const int xs[], uniform const int ys[], uniform int results[]) {
    int total = 0, most = 0;
    foreach (i = 0 ... count) {
        int gap = abs(xs[i] - ys[i]);
        total += gap;
        most = max(most, gap);
    }
    results[0] = reduce_add(total);
    results[1] = reduce_max(most);
}
