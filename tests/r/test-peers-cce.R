test_that("with no break, the mean group equals plm::pcce's on Produc", {
  # pcce looks for plm() from where it is called.
  withr::local_package("plm")
  produc <- get(utils::data("Produc", package = "plm", envir = environment()))
  model <- log(gsp) ~ log(pcap) + log(pc) + log(emp) + unemp
  peer_on <- function(data) plm::pcce(model, data, index = c("state", "year"), model = "mg")

  # pcce's normal equations lose digits on these logs, which are far from zero. Centring them leaves
  # the slopes as they are, and lets pcce give them to full precision.
  logged <- c("gsp", "pcap", "pc", "emp")
  centred <- produc
  centred[logged] <- lapply(produc[logged], function(values) values / exp(mean(log(values))))
  precise <- peer_on(centred)
  rounded <- peer_on(produc)

  for (method in c("calibrated", "published")) {
    fit <- quietly(cce_breaks(model, produc, "state", "year", n_breaks = 0, method = method))
    expect_lt(max(abs(coef(fit) - coef(precise))), 1e-8)
    expect_lt(max(abs(vcov(fit) - vcov(precise))), 1e-8)
    expect_lt(max(abs(coef(fit) - coef(rounded))), 1e-6)
  }
})
