package availability

// reduction is a system made as small as linear time allows. Perfect elements
// are gone, those that alone bring it down are folded into series, requirements
// that can then no longer fail are dropped, and independent elements on exactly
// the same paths are merged into one class (step 2 of section 2.3).
type reduction struct {
	series  float64   // the probability that a folded element is down
	classes []element // a class with a group is a single link
	family            // the remaining requirements; a path may repeat a class

	notes  []note
	splits []split
}

// note is what reduce has found out about one element.
type note struct {
	gone       bool
	correlated bool // another link of its group is in use too
	lastPath   int  // the latest path seen to hold it, counted from 1
	streak     int  // how many paths of that requirement hold it
	part       int  // its part of the partition by paths; 0 while on no path
}

// split is a part of the partition of elements by the paths that hold them.
type split struct {
	path, into int // its members on this path move into that part
	class      int // counted from 1
}

func (r *reduction) reduce(elements []element, paths *family) {
	r.series, r.classes = 0, r.classes[:0]
	r.reset()
	r.classify(elements)
	for n := range paths.needEnds {
		r.foldCommon(elements, paths, n)
	}
	for n := range paths.needEnds {
		r.keepOpen(paths, n)
	}
	r.partition()
	r.merge(elements)
}

// classify finds the perfect elements and those that depend on another.
func (r *reduction) classify(elements []element) {
	r.notes = zeroed(r.notes, len(elements))
	for i, e := range elements {
		r.notes[i].gone = e.down == 0
		if e.group == nil {
			continue
		}
		for j := range i {
			if elements[j].group == e.group {
				r.notes[i].correlated, r.notes[j].correlated = true, true
			}
		}
	}
}

// foldCommon folds the independent elements that lie on all paths of requirement n.
func (r *reduction) foldCommon(elements []element, paths *family, n int) {
	first, end := paths.need(n)
	if first == end {
		r.series = 1
	}
	for p := first; p < end; p++ {
		for _, e := range paths.path(p) {
			note := &r.notes[e]
			if note.gone || note.correlated || note.lastPath == p+1 {
				continue
			}
			if note.lastPath <= first {
				note.streak = 0
			}
			note.lastPath = p + 1
			if note.streak++; note.streak == end-first {
				note.gone = true
				r.series = either(r.series, elements[e].down)
			}
		}
	}
}

// keepOpen copies what is left of requirement n, unless a path has nothing left to fail.
func (r *reduction) keepOpen(paths *family, n int) {
	members, pathCount := len(r.members), len(r.pathEnds)
	first, end := paths.need(n)
	for p := first; p < end; p++ {
		before := len(r.members)
		for _, e := range paths.path(p) {
			if !r.notes[e].gone {
				r.members = append(r.members, e)
			}
		}
		if len(r.members) == before {
			r.members, r.pathEnds = r.members[:members], r.pathEnds[:pathCount]
			return
		}
		r.endPath()
	}
	r.endNeed()
}

// partition gives two elements the same part when they lie on the same paths.
func (r *reduction) partition() {
	r.splits = append(r.splits[:0], split{path: -1})
	for p := range r.pathEnds {
		firstNew := len(r.splits)
		for _, e := range r.path(p) {
			part := r.notes[e].part
			if part >= firstNew {
				continue // the path repeats e
			}
			if r.splits[part].path != p {
				r.splits[part] = split{path: p, into: len(r.splits)}
				r.splits = append(r.splits, split{path: -1})
			}
			r.notes[e].part = r.splits[part].into
		}
	}
}

// merge makes the classes and rewrites the paths in terms of them.
func (r *reduction) merge(elements []element) {
	for i, e := range elements {
		note := &r.notes[i]
		if note.part == 0 {
			continue
		}
		if note.correlated {
			note.part = len(r.splits)
			r.splits = append(r.splits, split{})
		} else {
			e.group = nil
		}
		if part := &r.splits[note.part]; part.class == 0 {
			r.classes = append(r.classes, e)
			part.class = len(r.classes)
		} else {
			class := &r.classes[part.class-1]
			class.down = either(class.down, e.down)
		}
	}
	for i, e := range r.members {
		r.members[i] = r.splits[r.notes[e].part].class - 1
	}
}
