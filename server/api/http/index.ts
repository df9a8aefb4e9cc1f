import type { RequestListener } from "node:http";
import type { Pages } from "@/server/platform/pages";
import type { Services } from "../services";

export function createHttpHandler(_services: Services, pages: Pages | undefined): RequestListener {
  return (request, response) => void (pages ? pages.handle(request, response) : response.writeHead(404).end());
}
