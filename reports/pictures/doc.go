// Package pictures draws results: as graphs, as message sequence charts, and as
// a web page on which the reader is the scheduler.
//
// Four views each give a [Picture], which holds one drawing in several languages:
//
//   - [Trace]: the run of a finding, with a lane for each robot
//   - [Waits]: who waits for whom at its end
//   - [States]: the state graph that [rmlcheck/explore/statemap.Fold] made
//   - [Outputs]: the automaton of what the program prints
//
// [Drawable] lists the findings that the first two accept, and [Page] writes the
// web page. No function here searches, or runs Graphviz.
//
// A view only says what to show; [Options] has each as a method too, for slides. The
// languages are written by internal/chart for sequence charts and internal/figure for
// graphs, which internal/layers lays out. Both draw on an internal/canvas, in the colours
// of internal/style.
package pictures
