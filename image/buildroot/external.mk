include $(BR2_EXTERNAL_FOXGATE_PATH)/package/foxgate/foxgate.mk

# What Buildroot has no menu entry for. Of two -D options with one name, meson takes the later.
ifeq ($(BR2_PACKAGE_FOXGATE),y)

# image/furnish makes the users with it.
HOST_SYSTEMD_CONF_OPTS += -Dsysusers=true

# By default a clock that is 15 years past the build is taken to be wrong. This is a century.
SYSTEMD_CONF_OPTS += -Dclock-valid-range-usec-max=3155760000000000

# The box talks only to the servers that it is given.
SYSTEMD_CONF_OPTS += -Dntp-servers= -Ddns-servers=

# OpenSSL is there for PHP and pppd. Linked to systemd, it would cost memory in every daemon.
SYSTEMD_CONF_OPTS += -Dopenssl=disabled -Ddns-over-tls=false -Ddefault-dns-over-tls=no -Ddefault-dnssec=no

# The watchdog can be set only once after a reset, so Linux cannot start one that boot.bin stopped.
define AT91BOOTSTRAP3_KCONFIG_FIXUP_CMDS
	$(call KCONFIG_DISABLE_OPT,CONFIG_DISABLE_WATCHDOG)
endef

endif
