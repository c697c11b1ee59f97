mod on_adapter;
mod translation;
