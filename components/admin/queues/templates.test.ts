import { expect, it } from "vitest";
import { parseQueueConfig } from "@/server/core/queue-config";
import { attributeTypesFor } from "@/server/core/rules";
import { formatTeams } from "./queue-labels";
import { RULE_KINDS } from "./rule-editor/rule-kinds";
import { TEMPLATES } from "./templates";

// Pages cannot import the server's schemas, so these hold their copies to it.

it("offers only templates that the server accepts", () => {
  const layouts = TEMPLATES.map(({ config }) => formatTeams(parseQueueConfig(config).teams));
  expect(layouts).toEqual(["1v1", "1v1", "5v5", "3v3", "8-player free-for-all", "One team of 4"]);
});

it("switches patience on wherever there are ratings to bring closer", () => {
  expect(TEMPLATES.map(({ config }) => config.patience?.pointsPerSecond)).toEqual([5, 5, 10, 10, 10, undefined]);
});

it.each(Object.entries(RULE_KINDS))("offers a %s rule the attributes that it can read", (type, { reads = [] }) => {
  expect(reads.toSorted()).toEqual(attributeTypesFor(type).toSorted());
});
