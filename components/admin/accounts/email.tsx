import type { ReactNode } from "react";

/** In a narrow column, it breaks before its @. */
export function Email({ address }: { address: string }): ReactNode {
  const [name, domain] = address.split("@");
  return (
    <span className="wrap-anywhere">
      {name}
      <wbr />@{domain}
    </span>
  );
}
