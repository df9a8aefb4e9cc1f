import type { Attributes, AttributeValue } from "@/client/values";

/** An attribute as it is typed. A list has one item a line. */
export interface AttributeDraft {
  name: string;
  type: "text" | "number" | "boolean" | "list";
  text: string;
}

export function draftsOf(attributes: Attributes): AttributeDraft[] {
  return Object.entries(attributes).map(([name, value]) =>
    Array.isArray(value)
      ? { name, type: "list", text: value.join("\n") }
      : {
          name,
          type: typeof value === "number" ? "number" : typeof value === "boolean" ? "boolean" : "text",
          text: String(value),
        },
  );
}

function valueOf({ type, text }: AttributeDraft): AttributeValue {
  if (type === "list") return text.split("\n").flatMap((item) => item.trim() || []);
  if (type === "boolean") return text === "true";
  return type === "number" ? Number(text) : text;
}

/** Only what was edited, so that what the game changed meanwhile stays. Null removes an attribute. */
export function changesBetween(
  before: readonly AttributeDraft[],
  after: readonly AttributeDraft[],
): Record<string, AttributeValue | null> {
  const repeated = after.find(({ name }, index) => after.findIndex((other) => other.name === name) < index);
  if (repeated) throw new Error(`Two attributes are named “${repeated.name}”.`);
  const removed = before.filter(({ name }) => !after.some((other) => other.name === name));
  const edited = after.filter(
    ({ name, type, text }) => !before.some((old) => old.name === name && old.type === type && old.text === text),
  );
  return Object.fromEntries([
    ...removed.map(({ name }) => [name, null]),
    ...edited.map((draft) => [draft.name, valueOf(draft)]),
  ]);
}
