# The shared cases and their data sets. tests/cases/README.md defines them.
cases_folder <- file.path(normalizePath(".."), "cases")

read_cases_file <- function(name) {
  for_r(jsonlite::read_json(file.path(cases_folder, name)))
}

for_r <- function(value) {
  if (!is.list(value)) {
    return(value)
  }
  if (setequal(names(value), c("r", "python"))) for_r(value[["r"]]) else lapply(value, for_r)
}

# Every case, once for each of its functions, with an `id` that both languages give it.
all_cases <- function() {
  cases <- list()
  for (file in setdiff(list.files(cases_folder, "[.]json$"), "data.json")) {
    for (case in read_cases_file(file)) {
      for (estimator in case$call[["function"]] %||% "common_breaks") {
        case$call[["function"]] <- estimator
        case$id <- paste0(sub("[.]json$", "", file), ": ", case$name, ": ", estimator)
        cases <- c(cases, list(case))
      }
    }
  }
  cases
}

`%||%` <- function(value, fallback) {
  if (is.null(value)) fallback else value
}

as_vector <- function(values) {
  if (is.list(values)) unlist(replace(values, lengths(values) == 0, NA)) else values
}

data_set <- local({
  made <- list()
  function(name) {
    made[[name]] <<- made[[name]] %||% make_data_set(read_cases_file("data.json")[[name]])
    made[[name]]
  }
})

make_data_set <- function(recipe) {
  form <- setdiff(names(recipe), "edits")
  given <- recipe[[form]]
  data <- switch(form,
    file = read_shared(given),
    grid = expand.grid(time = seq_len(given[[2]]), unit = seq_len(given[[1]]))[c("unit", "time")],
    columns = list2DF(lapply(given, as_vector)),
    simulate = do.call(getExportedValue("panelbreaks", "simulate_panel"), given),
    from = data_set(given),
    stop("Unknown form of data set: ", form)
  )
  edited(data, recipe[["edits"]])
}

edited <- function(data, edits) {
  for (edit in edits) {
    kind <- intersect(names(edit), names(case_edits))
    data <- case_edits[[kind]](data, edit[[kind]], edit)
    rownames(data) <- NULL
  }
  data
}

case_edits <- list(
  set = function(data, name, edit) {
    rows <- rows_where(data, edit[["where"]])
    values <- as.double(data[[name]] %||% rep(NA, nrow(data)))
    data[[name]] <- replace(values, rows, evaluated(data, edit$to)[rows])
    data
  },
  blank = function(data, name, edit) {
    data[[name]][rows_where(data, edit[["where"]])] <- NA
    data
  },
  keep = function(data, condition, edit) data[rows_where(data, condition), ],
  shuffle = function(data, seed, edit) data[order(noise(seed, seq_len(nrow(data)))), ],
  append = function(data, rows, edit) data[c(seq_len(nrow(data)), unlist(rows)), ],
  label = function(data, name, edit) {
    data[[name]] <- as_vector(edit$with)[data[[name]]]
    data
  },
  convert = function(data, name, edit) {
    values <- data[[name]]
    data[[name]] <- switch(edit$to,
      integer = as.integer(values),
      boolean = values != 0,
      text = as.character(as.integer(values)),
      factor = factor(values, sort(unique(values), method = "radix")),
      date = as.Date(values),
      datetime = as.POSIXct(values, tz = edit[["zone"]] %||% "UTC"),
      stop("Unknown type: ", edit$to)
    )
    data
  },
  rename = function(data, name, edit) {
    stats::setNames(data, replace(names(data), names(data) == name, edit$to))
  }
)

rows_where <- function(data, condition) {
  which(evaluated(data, condition %||% "TRUE") != 0)
}

evaluated <- function(data, expression) {
  rows <- seq_len(nrow(data))
  aids <- list(row = rows, mod = `%%`, noise = function(seed, key = rows) noise(seed, key))
  rep_len(eval(str2lang(as.character(expression)), data, list2env(aids)), nrow(data))
}

noise <- function(seed, key) {
  modulus <- 2147483647
  state <- 1
  for (step in seq_len(seed)) state <- (16807 * state) %% modulus
  uniforms <- numeric(2 * max(key, 0, na.rm = TRUE))
  for (draw in seq_along(uniforms)) {
    state <- (48271 * state) %% modulus
    uniforms[draw] <- state / modulus
  }
  sqrt(-2 * log(uniforms[2 * key - 1])) * cos(2 * pi * uniforms[2 * key])
}
