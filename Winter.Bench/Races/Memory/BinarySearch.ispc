export void run(uniform int count, uniform const int keys[], uniform const int table[], uniform int size,
                uniform int places[]) {
    foreach (i = 0 ... count) {
        int key = keys[i], low = 0, high = size;
        while (low < high) {
            int middle = (low + high) >> 1;
            bool isBelow = table[middle] < key;
            low = select(isBelow, middle + 1, low);
            high = select(isBelow, high, middle);
        }
        places[i] = low;
    }
}
