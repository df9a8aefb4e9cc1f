import { expect, it } from "vitest";
import { parseQueueConfig } from "@/server/core/queue-config";
import { RULE_TYPES } from "@/server/core/rules";
import { formatTeams } from "./queue-labels";
import { attributesFor } from "./rule-editor/new-rule";
import { TEMPLATES } from "./templates";

it("offers only templates that the server accepts", () => {
  const layouts = TEMPLATES.map(({ config }) => formatTeams(parseQueueConfig(config).teams));
  expect(layouts).toEqual(["1v1", "1v1", "5v5", "3v3", "8-player free-for-all", "One team of 4"]);
});

it("switches patience on wherever there are ratings to bring closer", () => {
  expect(TEMPLATES.map(({ config }) => config.patience?.pointsPerSecond)).toEqual([5, 5, 10, 10, 10, undefined]);
});

it.each([...RULE_TYPES])("offers a %s rule the attributes that it can read, and all its fields", (_, type) => {
  const attributes = Object.fromEntries(["number", "choice", "text", "list"].map((type) => [type, { type }]));
  const offered = attributesFor(type, { attributes }).filter((name) => name !== "rating");
  expect(offered.toSorted()).toEqual((type.reads ?? []).toSorted());
  const own = Object.keys(type.schema.shape).filter((key) => !/^(id|type|enabled|weight|expand|attribute)$/.test(key));
  expect(type.fields.map(({ key }) => key).toSorted()).toEqual(own.toSorted());
});
