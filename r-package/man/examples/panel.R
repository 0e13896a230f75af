# 60 firms over 12 years. The slope rises from 1 to 2 in 2007.
set.seed(1)
panel <- expand.grid(year = 2001:2012, firm = 1:60)
panel$x <- rnorm(nrow(panel))
panel$y <- ifelse(panel$year < 2007, 1, 2) * panel$x + rnorm(60)[panel$firm] + rnorm(nrow(panel))
