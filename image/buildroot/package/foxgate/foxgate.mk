# Only the executable. Its units, users and bus policy come from image/furnish.

FOXGATE_VERSION = checkout
FOXGATE_SITE = $(BR2_EXTERNAL_FOXGATE_PATH)/../..
FOXGATE_SITE_METHOD = local
FOXGATE_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude=/target
FOXGATE_LICENSE = MIT or Apache-2.0
FOXGATE_LICENSE_FILES = LICENSE-APACHE LICENSE-MIT

FOXGATE_CARGO_BUILD_OPTS = --package foxgate --target-dir target
# Buildroot's environment would overrule these two in Cargo.toml.
FOXGATE_CARGO_ENV = CARGO_PROFILE_RELEASE_LTO=true CARGO_PROFILE_RELEASE_CODEGEN_UNITS=1

# Buildroot builds offline, and vendors only what it downloads. Done before each build, so that
# foxgate-rebuild follows Cargo.lock.
define FOXGATE_VENDOR_CRATES
	cd $(@D) && $(HOST_MAKE_ENV) $(PKG_COMMON_CARGO_ENV) cargo vendor --locked vendor >.cargo/vendor.toml
	cat $(FOXGATE_SITE)/.cargo/config.toml $(@D)/.cargo/vendor.toml >$(@D)/.cargo/config.toml
endef
FOXGATE_PRE_BUILD_HOOKS += FOXGATE_VENDOR_CRATES

# `cargo install` refuses a virtual workspace.
define FOXGATE_INSTALL_TARGET_CMDS
	$(INSTALL) -D -m 755 $(@D)/target/$(RUSTC_TARGET_NAME)/$(if $(BR2_ENABLE_DEBUG),debug,release)/foxgate \
		$(TARGET_DIR)/usr/bin/foxgate
endef

# Buildroot's systemd switches on IPv6 and more that the fragments leave out, so they go on again.
define FOXGATE_LINUX_CONFIG_FIXUPS
	support/kconfig/merge_config.sh -m -O $(LINUX_DIR) $(LINUX_DIR)/.config $(LINUX_KCONFIG_FRAGMENT_FILES)
endef

$(eval $(cargo-package))
