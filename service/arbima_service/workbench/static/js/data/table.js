// The series of a file, ready to be looked up.

/** A column of zeros and ones, such as a promotion's, drives other series and is seldom one to forecast. */
function isFlag({ series }) {
  const kinds = new Set();
  for (const value of series.values) {
    if (value) kinds.add(Number(value.rawJSON));
    if (kinds.size > 2) return false;
  }
  return kinds.size === 2 && kinds.has(0) && kinds.has(1);
}

/** A long file's columns have `keys`, the labels of their rows, and a `measure`, the name over their values. */
const address = (keys, measure) => JSON.stringify([keys, measure]);

/** The answer of POST /v1/tables, with its flags marked and put last. */
export function tableOf(answer) {
  const marked = answer.columns.map((column) => ({ ...column, isFlag: isFlag(column) }));
  const columns = [...marked.filter((column) => !column.isFlag), ...marked.filter((column) => column.isFlag)];
  const byName = new Map(columns.map((column) => [column.name, column]));
  const byAddress = new Map(columns.map((column) => [address(column.keys, column.measure), column]));
  return {
    ...answer,
    columns,
    named: (name) => byName.get(name),
    /** The column of another measure with the same keys, such as the price beside a shop's sales. */
    beside: (column, measure) => column.keys && byAddress.get(address(column.keys, measure)),
  };
}
