"""From a buyer's own records to offers and demand, before the problem is made. It knows no cells."""
