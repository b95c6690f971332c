# Writes the sample pool, its owners and a plan with R's own writers. Run it in this folder.
arcs <- data.frame(donor = c(1, 2, 2, 3, 3, 4, 4, 5), recipient = c(2, 1, 3, 2, 4, 3, 5, 1),
                   score = c(1.5, 2, 0.1, 0.2, 7, 1, 3, 1))
matrix <- matrix(0, 5, 5)
matrix[cbind(arcs$donor, arcs$recipient)] <- arcs$score
tables <- list(
  arcs = arcs,
  donors = data.frame(donor = c(paste0("D", arcs$donor), "6", "6"), paired_recipient = c(arcs$donor, NA, NA),
                      recipient = c(arcs$recipient, 1, 3), score = c(arcs$score, 4, 0.5)),
  owners = data.frame(pair = 1:5, country = c("Österreich", "Norway", "Österreich", "Norway", "New Zealand")),
  plan = data.frame(pair_1 = c(1, 3), pair_2 = c(2, 4)),
  matrix = matrix
)
for (name in names(tables)) {
  table <- tables[[name]]
  write.csv(table, paste0(name, ".r.csv"))
  write.csv(table, paste0(name, ".r-no-labels.csv"), row.names = FALSE)
  write.csv2(table, paste0(name, ".r-csv2.csv"))
  write.table(table, paste0(name, ".r.txt"))
  write.table(table, paste0(name, ".r-commas.txt"), sep = ",")
  write.table(table, paste0(name, ".r-no-quotes.tsv"), sep = "\t", quote = FALSE)
}
dimnames(matrix) <- list(1:5, 1:5)
write.csv(data.frame(matrix), "matrix.r-data-frame.csv")
