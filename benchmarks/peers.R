# Rscript peers.R METHOD TRAIN.csv TEST.csv OUT.csv
# Writes the quantiles at 0.05 ... 0.95 for the test rows, and prints the seconds spent fitting.
arguments <- commandArgs(trailingOnly = TRUE)
method <- arguments[1]
train <- read.csv(arguments[2])
test <- read.csv(arguments[3])
levels <- seq(0.05, 0.95, 0.05)

if (method == "quantreg") {
  suppressMessages({ library(quantreg); library(splines) })
  across <- bs(train$X, df = 8, intercept = TRUE)
  along <- bs(train$Y, df = 6, intercept = TRUE)
  design <- function(rows) {
    space <- suppressWarnings(
      predict(across, rows$X)[, rep(1:8, 6)] * predict(along, rows$Y)[, rep(1:6, each = 8)]
    )
    cbind(space, space * rows$x)
  }
  known <- design(train)
  # Splines over the sea have next to no data, and would make the design singular.
  kept <- rep(colSums(known[, 1:48]) > 1, 2)
  seconds <- system.time(
    coefficients <- sapply(levels, function(tau) rq.fit(known[, kept], train$value, tau, "fn")$coef)
  )
  quantiles <- design(test)[, kept] %*% coefficients
} else {
  suppressMessages(library(mgcv))
  formula <- if (method == "mgcv-weather") {
    value ~ factor(year) + s(X, Y, k = 400) + ti(X, Y, year, d = c(2, 1), k = c(60, 10))
  } else {
    value ~ s(X, Y, k = 400) + s(X, Y, by = x, k = 60)
  }
  seconds <- system.time(model <- bam(formula, data = train, discrete = TRUE))
  predicted <- predict(model, test, se.fit = TRUE)
  quantiles <- as.vector(predicted$fit) +
    outer(sqrt(as.vector(predicted$se.fit)^2 + model$sig2), qnorm(levels))
}
write.csv(quantiles, arguments[4], row.names = FALSE)
cat(seconds[["elapsed"]])
