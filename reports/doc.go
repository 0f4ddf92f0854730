// Package reports writes results: as text for people, and as JSON and the formats
// of CI systems for programs. It computes nothing about programs. Drawings are in
// [rmlcheck/reports/pictures].
//
// Each function takes an [io.Writer] and what to write:
//
//   - the result of a search: [Text], [Headline], [JSON], [JUnit], [SARIF], [GitHub]
//   - the outcome of a test: [Claims] with [ClaimFaults], [ClaimsJSON], [ClaimsCSV],
//     [ClaimsJUnit], [ClaimsSARIF], [ClaimsGitHub]
//   - one run: [RunText] for its end, and [Derivation] for its proof trees
//   - what is wrong with a source: [Error], [Warnings]
//
// JSON is the one format that is read back: [ReadReport] reads the report of a
// shard, and [Merge] joins those of one search.
//
// A program chooses its own bytes and file names, so every format escapes them:
// none reaches a terminal, a spreadsheet or a CI log as a command.
package reports
