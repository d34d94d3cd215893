// A thread makes attempts until its member needs the host, or it has made as many as a launch may.
// It logs the rows before LAST_ROW by itself, of which the host sees to it that there is room.
template <void (*attempt)(double *)>
INLINE void ride(double *records, Index count, Index attempts, const double *times, double *logs, Index room) {
	if (thread_index() >= count) return;
	double *lane = record(records, RECORD, thread_index());
	for (Index logged = 0; attempts > 0 && lane[STATUS * LANES] == 0; attempts--) {
		attempt(lane);
		Index row = (Index)lane[NEXT_ROW * LANES];
		if (lane[STATUS * LANES] != ARRIVED || row >= (Index)lane[LAST_ROW * LANES]) continue;
		double *log = record(logs, room * LOG_ROW, thread_index()) + logged++ * LOG_ROW * LANES;
		for (Index i = 0; i < D; i++) {
			log[i * LANES] = lane[(PILOT + i) * LANES];
			log[(D + i) * LANES] = lane[(DOUBTS + i) * LANES];
			log[(2 * D + i) * LANES] = lane[(WIDEST + i) * LANES];
		}
		lane[NEXT_ROW * LANES] = row + 1;
		lane[TARGET * LANES] = times[row + 1];
		lane[STATUS * LANES] = 0;
	}
}
