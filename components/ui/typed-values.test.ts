import { expect, test } from "vitest";
import { idFrom, plainFrom, textOfPlain } from "./typed-values";

test.each([12, -0.5, true, "eu", "12", "true", '"quoted"', "null", "[1]", ""])("%j survives being edited", (value) => {
  expect(plainFrom(textOfPlain(value))).toBe(value);
});

test("an id follows the name and avoids those in use", () => {
  expect(idFrom("Café wait (p95)", [])).toBe("cafe-wait-p95");
  expect(idFrom("Wait", ["wait", "wait-2"])).toBe("wait-3");
  expect(idFrom("待ち時間", ["dashboard"], "dashboard")).toBe("dashboard-2");
});
