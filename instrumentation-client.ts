import { config } from "zod/v4/core";

// Next runs this before any page. Zod would try `new Function`, which the content security policy reports.
config({ jitless: true });
