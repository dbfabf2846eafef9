//! Models from the DEVS literature, and a few from practice.

mod manual;
