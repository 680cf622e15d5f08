// A program for the generated TypeScript types: it must compile, and every call must succeed.
import createClient from "openapi-fetch";
import type { components, paths } from "./arbima.js";

const client = createClient<paths>({ baseUrl: "http://127.0.0.1:8000" });
const called = new Set<string>();

async function call<T>(request: Promise<{ data?: T; error?: unknown; response: Response }>): Promise<T> {
  const { data, error, response } = await request;
  if (data === undefined) throw new Error(JSON.stringify(error));
  called.add(new URL(response.url).pathname);
  return data;
}

function check(condition: boolean, what: string): void {
  if (!condition) throw new Error(what);
}

const written = { order: [1, 0, 0], coefficients: { ar1: 0.6, mean: 10 }, sigma2: 1 };
const simulated = await call(client.POST("/v1/process", { body: { model: written, simulate: { length: 60 } } }));
const series = { values: [...(simulated.simulation ?? []), null] };
const forecast = { horizon: 2 };

const fit = await call(client.POST("/v1/fit", { body: { series, model: { order: [1, 0, 0] }, forecast } }));
check(typeof fit.parameters[0].value.enclosure?.lower === "string", "an enclosure");
const model = fit.model;

const projection = await call(client.POST("/v1/forecast", { body: { series, model, forecast, certify: false } }));
check(projection.forecast.steps[1].mean.enclosure === undefined, "no enclosure without a proof");
const likelihood = await call(client.POST("/v1/likelihood", { body: { series, model } }));
check(likelihood.algorithms.length === 4, "four algorithms");
const identification = await call(client.POST("/v1/identify", { body: { series, lags: 5 } }));
check(identification.acf.length === 5, "five lags");
const selection = await call(client.POST("/v1/select", { body: { series } }));
check(selection.candidates[0].status === "chosen", "a winner");
const backtest = await call(client.POST("/v1/backtest", { body: { series, model, windows: 3 } }));
check(backtest.windows.length === 3, "three windows");

const automatic = await call(client.POST("/v1/auto-forecast", { body: { series, forecast } }));
check(automatic.forecast.steps.length === 2, "two steps");
const items = ["a", "b"].map((shop) => ({ keys: { shop }, series }));
const many = await call(client.POST("/v1/forecast-many", { body: { items, forecast, groups: [[]] } }));
check(many.groups[0].forecast?.steps.length === 2, "a total");
await call(client.POST("/v1/surface", { body: { series, model: { order: [1, 0, 0] }, parameters: ["ar1"] } }));

const lean: components["schemas"]["LeanFit"] = await call(
  client.POST("/v1/fit", { body: { series, model, forecast, include: ["forecast"] } }),
);
check(lean.parameters === undefined && lean.forecast?.steps.length === 2, "a lean answer");

const published = { autocorrelations: [0.5], observations: 100, model: { order: [1, 0, 0] } };
const moments = await call(client.POST("/v1/fit-autocorrelations", { body: published }));
check(moments.parameters[0].value.estimate === 0.5, "Yule-Walker");

const jobs = [
  { id: "good", forecast: { series, model, forecast } },
  { id: 2, fit: { series: { values: [1] }, model: { order: [1, 0, 0] } } },
];
const batch = await call(client.POST("/v1/batch", { body: { jobs } }));
const results = "results" in batch ? batch.results : [];
check(results[0].forecast !== undefined && results[1].error?.code === "too_few_observations", "a result for each job");

const headers = { "Content-Type": "application/octet-stream" };
const table = await call(client.POST("/v1/tables", { body: "x\n1.5\n2.5\n", bodySerializer: (text) => text, headers }));
check(table.columns[0].series.values[1] === 2.5, "a column");

await call(client.GET("/healthz"));
await call(client.GET("/readyz"));
await call(client.GET("/metrics", { parseAs: "text" }));
console.log(called.size, "routes");
