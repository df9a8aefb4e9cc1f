"use client";

import { createContext, useContext } from "react";
import { type Fields, type Path, pathText } from "./draft";

export interface Fault {
  path: string;
  message: string;
}

export interface ConfigForm {
  draft: Fields;
  /** The saved configuration that the draft was made from. */
  base: unknown;
  faults: Fault[];
  readOnly: boolean;
  /** Undefined removes the value. */
  set: (path: Path, value: unknown) => void;
}

export const ConfigFormContext = createContext<ConfigForm | null>(null);

export function useConfigForm(): ConfigForm {
  return useContext(ConfigFormContext)!;
}

/** A fault's message as a sentence that stands by itself. */
export function sentenceOf(message: string): string {
  const [, expected, received] = /^Invalid input: expected (\w+), received (\w+)$/.exec(message) ?? [];
  if (received === "undefined") return "Required.";
  if (expected === "number" || expected === "int") return `Must be a ${expected === "int" ? "whole " : ""}number.`;
  return `${/^[a-z]+ /.test(message) ? message.charAt(0).toUpperCase() + message.slice(1) : message}.`;
}

/** The fault of the value at `path`, or of anything inside it. */
export function faultWithin(faults: Fault[], path: Path): string | undefined {
  const text = pathText(path);
  const fault = faults.find(
    (one) => one.path === text || one.path.startsWith(`${text}.`) || one.path.startsWith(`${text}[`),
  );
  return fault && sentenceOf(fault.message);
}
