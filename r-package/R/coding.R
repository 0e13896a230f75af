# A term with factors stands for a slope in each of their cells. Those slopes split into pieces: the
# term itself in contrasts, and each margin that leaves some factors out. lm() guesses which pieces
# the earlier terms hold. Where it guesses wrong it gives a piece twice, or not at all.

# Mends lm()'s coding. Gives the `terms` to code, their `variables`, and for each term the written
# one that is its `source`.
full_rank_coding <- function(terms, variables) {
  has <- function(test) vapply(variables, function(variable) test(variable$values), NA)
  factors <- has(is.factor)
  given <- lm_pieces(terms, factors | has(is.logical))
  if (anyDuplicated(given)) {
    for (k in which(has(is.logical))) variables[[k]]$values <- as.double(variables[[k]]$values)
    given <- lm_pieces(terms, factors)
  }
  in_term <- attr(terms, "factors") > 0
  label <- function(piece) paste(vapply(variables[piece], `[[`, "", "name"), collapse = ":")
  sources <- apply(in_term, 2, label)
  needed <- term_pieces(in_term, in_term & factors)
  owners <- rep(sources, lengths(needed))
  needed <- unlist(needed, recursive = FALSE)
  if (anyDuplicated(given)) {
    return(with_margins(terms, variables, needed, owners))
  }
  lacking <- which(!needed %in% given)[1]
  if (!is.na(lacking)) {
    margin <- if (length(needed[[lacking]]) > 0) label(needed[[lacking]]) else "1"
    stop_input(
      "R would give `", owners[lacking], "` no slope at a factor's first level, so the fit would ",
      "depend on which level that is. Add `+ ", margin, "` to the formula."
    )
  }
  list(terms = terms, variables = variables, sources = unname(sources))
}

# The pieces that lm() gives, each as the places of its variables. The intercept has none.
lm_pieces <- function(terms, categorical) {
  codes <- attr(terms, "factors")
  intercept <- attr(terms, "intercept") == 1
  if (!intercept) {
    codes[utils::head(which(codes > 0 & categorical), 1)] <- 2
  }
  pieces <- unlist(term_pieces(codes > 0, codes == 2 & categorical), recursive = FALSE)
  c(if (intercept) list(integer()), pieces)
}

# For each term, what is left of it without each subset of its `optional` variables.
term_pieces <- function(in_term, optional) {
  lapply(seq_len(ncol(in_term)), function(term) {
    Reduce(
      function(pieces, variable) c(lapply(pieces, setdiff, variable), pieces),
      which(optional[, term]), list(unname(which(in_term[, term])))
    )
  })
}

# With every piece as a term of its own, lm() has nothing to guess.
with_margins <- function(terms, variables, pieces, owners) {
  expressions <- term_variables(terms)
  kept <- lengths(pieces) > 0 & !duplicated(pieces)
  side <- joined_by("+", lapply(pieces[kept], function(piece) joined_by(":", expressions[piece])))
  dummy_for_constant <- attr(terms, "intercept") == 0 && any(lengths(pieces) == 0)
  terms <- side_terms(if (dummy_for_constant) call("+", 0, side) else side)
  places <- match(vapply(term_variables(terms), deparse1, ""), vapply(expressions, deparse1, ""))
  list(
    terms = terms, variables = variables[places],
    sources = owners[kept][order(lengths(pieces[kept]))]
  )
}
