"use client";

import { createContext, useContext } from "react";
import type { Role, Scope } from "@/server/core/actor";

export interface SignedIn {
  id: string;
  name: string;
  email: string;
  role: Role;
  scopes: readonly Scope[];
}

export const SignedInContext = createContext<SignedIn | null>(null);

/** The member of staff who is looking at a page inside the shell. */
export function useMe(): SignedIn {
  const me = useContext(SignedInContext);
  if (!me) throw new Error("useMe needs the dashboard's shell around it.");
  return me;
}

/** For hiding what the role may not do. The server checks again. */
export function useCan(scope: Scope): boolean {
  return useMe().scopes.includes(scope);
}
