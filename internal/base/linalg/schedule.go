package linalg

// task is one step in the elimination of a row. Assembly reads it by offset.
type task struct {
	row   int32 // the one to subtract, or else its own
	at    int32 // the entry of the factors that it writes first
	place int32 // kinds times where the row under way lies, plus the task's kind
}

const (
	subtract = iota // a multiple of an earlier row
	begin           // from the given entries
	finish          // by dividing by the pivot
	kinds    = 4
)

const (
	// Where the rows of the factors average longRows entries, rowsAtOnce of them are under way together.
	// They mostly subtract the same earlier rows, each of which then comes from memory only once.
	longRows, rowsAtOnce = 8, 4
)

// stride is how far apart those lie. It is odd, or they would compete for the same sets of the cache.
func (e *Elimination) stride() int { return len(e.rows) | 1 }

func (e *Elimination) schedule() {
	if e.atOnce = 1; e.Work > longRows*float64(len(e.columns)) {
		e.atOnce = rowsAtOnce
	}
	e.tasks = make([]task, 0, int(e.rows[len(e.rows)-1].lower.to)+1+len(e.rows))
	next := make([]int32, e.atOnce) // each row's entry
	for first := 0; first < len(e.rows); first += e.atOnce {
		rows := e.rows[first:min(first+e.atOnce, len(e.rows))]
		for k, r := range rows {
			e.tasks, next[k] = append(e.tasks, task{int32(first + k), 0, int32(kinds*k*e.stride() + begin)}), r.lower.from
		}
		for done := 0; done < len(rows); {
			column := e.columns[next[done]]
			for _, at := range next[done:len(rows)] {
				column = min(column, e.columns[at])
			}
			for k := done; k < len(rows); k++ {
				if at := next[k]; e.columns[at] == column {
					t := task{column, at, int32(kinds * k * e.stride())}
					if next[k]++; at == rows[k].lower.to {
						t.place, done = t.place+finish, done+1
					}
					e.tasks = append(e.tasks, t)
				}
			}
		}
	}
}
