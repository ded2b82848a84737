"""seaborn. What this leaves out is unknown, and costs no steps."""

from _rules.inert import inert

barplot = boxplot = catplot = clustermap = countplot = displot = distplot = heatmap = histplot = jointplot = inert
kdeplot = lineplot = lmplot = pairplot = pointplot = regplot = relplot = scatterplot = stripplot = inert
swarmplot = violinplot = inert
