# Rscript peers.R METHOD TRAIN.csv TEST.csv OUT.csv LEVEL...
# METHOD is mgcv or qgam, then -trend or -weather. Writes the test rows' quantiles at the levels,
# and prints the seconds spent fitting: by the clock, then of the processor.
arguments <- commandArgs(trailingOnly = TRUE)
tool <- sub("-.*", "", arguments[1])
with_weather <- endsWith(arguments[1], "-weather")
train <- read.csv(arguments[2], colClasses = c(site = "character"))
test <- read.csv(arguments[3], colClasses = c(site = "character"))
levels <- as.numeric(arguments[-(1:4)])
suppressMessages(library(tool, character.only = TRUE))

# With factor(year) in a formula, qgam predicts badly and does not warn. So it is a column.
train$season <- factor(train$year)
test$season <- factor(test$year, levels(train$season))
train$site <- factor(train$site)
# A held-out monitor's offset is left out of its prediction, but it must name a known level.
test$site <- train$site[1]

# Monitors share a year's weather, so a smooth in time follows that weather as far as its basis
# lets it. A knot every seven years or so keeps it a trend.
knots <- max(3, round(diff(range(train$year)) / 7) + 1)
# Functions in space for the change over time. qgam refits many times, so it can afford fewer.
changing <- if (tool == "mgcv") 150 else 60
covariates <- c("elevation", "population_5km", "population_40km", "coast")
terms <- c(
  "s(X, Y, k = 400)",
  "s(year, bs = 'cr', k = knots)",
  "ti(X, Y, year, d = c(2, 1), bs = c('tp', 'cr'), k = c(changing, knots))",
  sprintf("s(X, Y, by = %s, k = 15)", covariates),
  sprintf("%s:time", covariates)
)
if (with_weather) {
  # A level and a field for each year, independent of other years' and equally smooth.
  yearly <- if (tool == "mgcv") 50 else 20
  terms <- c(
    terms,
    "s(season, bs = 're')",
    "ti(X, Y, season, d = c(2, 1), bs = c('tp', 're'), k = c(yearly, 5), mc = c(TRUE, FALSE))"
  )
}

if (tool == "mgcv") {
  terms <- c(terms, "s(site, bs = 're')")
  seconds <- system.time(model <- bam(reformulate(terms, "value"), data = train, discrete = TRUE))
  # Errors at a new monitor include its offset, and were larger in some years and regions.
  train$squared <- (train$value - predict(model, train, exclude = "s(site)"))^2 + 1e-6
  seconds <- seconds + system.time(
    spread <- bam(
      squared ~ s(year, k = knots) + s(X, Y, k = 30) + population_40km + coast,
      family = Gamma("log"), data = train, discrete = TRUE
    )
  )
  centre <- predict(model, test, exclude = "s(site)", se.fit = TRUE)
  variance <- as.vector(centre$se.fit^2 + predict(spread, test, type = "response"))
  quantiles <- as.vector(centre$fit) + outer(sqrt(variance), qnorm(levels))
} else {
  # No offsets here: with them, the quantiles would be those of a monitor whose offset is known.
  formula <- reformulate(terms, "value")
  seconds <- system.time(capture.output(models <- mqgam(formula, train, levels, discrete = TRUE)))
  quantiles <- sapply(levels, function(tau) qdo(models, tau, predict, test, discrete = FALSE))
}
write.csv(quantiles, arguments[4], row.names = FALSE)
cat(seconds[["elapsed"]], seconds[["user.self"]] + seconds[["sys.self"]])
