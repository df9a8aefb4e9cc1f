import type { Metadata } from "next";

export { SignIn as default } from "@/components/admin/accounts/sign-in";

export const metadata: Metadata = { title: "Sign in" };
