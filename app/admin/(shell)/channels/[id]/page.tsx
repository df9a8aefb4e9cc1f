export { ChannelPage as default } from "@/components/admin/channels/channel-page";
